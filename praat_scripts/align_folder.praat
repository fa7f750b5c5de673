# For scripts: aligns every sound in a folder and its subfolders, and writes a TextGrid for each.

form Align folder (praatseg)
	folder Sound_folder (click Browse)
	sentence Output_folder praatseg-out
	comment Give a spreadsheet or a tier. With neither, the text is in NAME.txt.
	infile Spreadsheet_(file_names_and_text)
	sentence Text_tier
include parts/align_fields.praat
endform

include parts/aligning.praat

@beginAligning: "align_folder"
@put: "folder", sound_folder$
@put: "output", output_folder$
@put: "transcripts", spreadsheet$
@put: "text_tier", text_tier$
@put: "tier", name_for_new_tiers$
@run
@finish
