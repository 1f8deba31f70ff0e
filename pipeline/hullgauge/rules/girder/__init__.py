"""The ship as a beam: transverse sections under the CSR global criteria and under Annex 12."""
