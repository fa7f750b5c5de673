# Repeats a folder's last Align folder, after its texts or its dictionary have been mended.

form Align folder again (praatseg)
include parts/last_folder_field.praat
	comment The settings stay. Only what has changed is redone, and corrections stay.
	infile New_dictionary_(optional)
	boolean Replace_corrected_tiers_too 0
endform

include parts/bridge.praat

@begin: "align_folder_again"
@put: "folder", folder$
@put: "dictionary", new_dictionary$
@put: "overwrite", string$ (replace_corrected_tiers_too)
@run
@finish
