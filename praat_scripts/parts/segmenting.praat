# What the commands that segment have in common.

include parts/objects.praat
include parts/new_grids.praat

# Takes the fields of parts/method_fields.praat.
procedure beginWithMethod: .command$, .strengths
	@begin: .command$
	@put: "method", method$
	@put: "sensitivity", string$ (sensitivity)
	@put: "stops", stops$
	@put: "file", preset_or_model_file$
	@put: "strengths", string$ (.strengths)
endproc

procedure addTier: .strengths
	@beginWithMethod: "add_tier", .strengths
	@putSelectedSoundAndGrid
	@put: "tier", new_tier_name$
	@put: "within", within_tier$
	@runAndEdit
endproc

procedure segmentFolder: .within$, .strengths
	@beginWithMethod: "segment_folder", .strengths
	@put: "folder", sound_folder$
	@put: "output", output_folder$
	@put: "within", .within$
	@run
	@finish
endproc
