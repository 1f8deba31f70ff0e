SELECT r.*, f.name AS source_file, r.source_column || r.source_row AS source_cell
FROM stored.readings r JOIN stored.files f USING (file_id)
