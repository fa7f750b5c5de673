# Writes the pronunciations with which a folder was aligned, as a dictionary to correct.

form Write pronunciations (praatseg)
include parts/last_folder_field.praat
	comment The unknown and doubtful words come first, for you to correct.
	sentence Dictionary_file_(.xlsx_or_.csv) pronunciations.xlsx
endform

include parts/bridge.praat

@begin: "write_pronunciations"
@put: "folder", folder$
@put: "output", dictionary_file$
@run
@finish
