# For scripts: opens each sound of a folder with its TextGrid, at the first doubt.

form Review folder (praatseg)
include parts/last_folder_field.praat
	boolean Checked_files_too 0
endform

review$ = "phones"
include parts/reviewing.praat
