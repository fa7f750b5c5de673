# For scripts: writes one table of the labelled intervals in a folder and its subfolders.

form Measure folder (praatseg)
include parts/last_folder_field.praat
	comment A .csv, .tsv or .xlsx file inside that folder, or a full path:
	sentence Table_file measurements.csv
include parts/measure_fields.praat
endform

include parts/measuring.praat

@beginMeasuring: "measure_folder"
@put: "folder", folder$
@put: "output", table_file$
@runIntoTable: "measurements"
