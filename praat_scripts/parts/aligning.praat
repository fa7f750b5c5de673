# What the commands that align have in common.

include parts/objects.praat

# Takes the fields of parts/align_fields.praat.
procedure beginAligning: .command$
	@begin: .command$
	@put: "notation", text_is$
	@put: "dictionary", dictionary$
	@put: "model", model$
	@put: "strengths", string$ (strength_tier)
endproc

# Takes the fields of parts/text_source_fields.praat.
procedure putTextSource
	@put: "folder", sound_folder$
	@put: "notation", text_is$
	@put: "transcripts", spreadsheet_or_list$
	@put: "text_tiers", text_tiers$
	@put: "speakers", string$ (tiers_for_each_speaker)
	@put: "word_list", string$ (word_list)
endproc
