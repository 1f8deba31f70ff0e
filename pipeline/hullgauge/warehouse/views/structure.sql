SELECT s.*, f.name AS source_file, s.source_column || s.source_row AS source_cell
FROM stored.structure s JOIN stored.files f USING (file_id)
WHERE NOT s.superseded
