# review_folder.praat with the menu's further fields.

form Review folder (praatseg)
include parts/last_folder_field.praat
	boolean Checked_files_too 0
	optionmenu Review 1
		option phones
		option voice onsets
endform

include parts/reviewing.praat
