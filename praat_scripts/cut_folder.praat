# Writes a sound and a TextGrid for each labelled interval of a tier, in a folder and its subfolders.

form Cut folder (praatseg)
include parts/last_folder_field.praat
	comment For the words of all speakers, give the tier as: words
	sentence Tier aligned words
	real Margin_(s) 0
	comment Leave this blank for a new folder beside that of the sounds.
	sentence Output_folder
	boolean Replace_earlier_clips 0
endform

include parts/bridge.praat

@begin: "cut_folder"
@put: "folder", folder$
@put: "tier", tier$
@put: "margin", string$ (margin)
@put: "output", output_folder$
@put: "overwrite", string$ (replace_earlier_clips)
@run
@finish
