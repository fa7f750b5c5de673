# What the commands that measure have in common.

include parts/objects.praat

# Takes the fields of parts/measure_fields.praat.
procedure beginMeasuring: .command$
	@begin: .command$
	@put: "tier", tier$
	@put: "pitch", string$ (pitch)
	@put: "intensity", string$ (intensity)
	@put: "formants", string$ (formants)
	@put: "pitch_floor", string$ (pitch_floor)
	@put: "pitch_ceiling", string$ (pitch_ceiling)
	@put: "formant_ceiling", string$ (formant_ceiling)
endproc

# Acoustics need the TextGrid's sound selected too.
procedure measureSelection
	if numberOfSelected () = 1 and numberOfSelected ("TextGrid") = 1
		job.grid = selected ()
		@putObject: "grid", job.grid
	else
		@putSelectedSoundAndGrid
	endif
	selectObject: job.grid
	.name$ = selected$ ("TextGrid")
	@put: "file", .name$
	@runIntoTable: .name$
endproc
