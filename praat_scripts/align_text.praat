# Makes a TextGrid for the selected Sound or LongSound, from a text that is typed or in a file.

form Align text (praatseg)
	comment Type what is said:
	text Text
	infile Text_file_(instead;_.txt,_subtitles,_Word)
include parts/notation_field.praat
	boolean Word_list_(one_item_to_a_line) 0
	infile Dictionary_(optional)
endform

include parts/aligning.praat
include parts/new_grids.praat

model$ = ""
strength_tier = 1
@beginAligning: "align_text"
if numberOfSelected ("Sound") + numberOfSelected ("LongSound") <> 1
	@fail: "Select one Sound or LongSound."
endif
@put: "text", text$
@put: "transcripts", text_file$
@put: "word_list", string$ (word_list)
@makeGridsForSelectedSounds: "aligned", 1
