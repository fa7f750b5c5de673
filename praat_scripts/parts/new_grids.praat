# Making a new TextGrid for each selected sound. Needs parts/objects.praat.

# Makes a TextGrid for each selected Sound or LongSound, or none at all.
procedure makeGridsForSelectedSounds: .suffix$, .avoidFiles
	# Other objects are passed over: after Apply, the last TextGrid is still selected.
	.count = 0
	for .object to size (job.selection#)
		selectObject: job.selection# [.object]
		if numberOfSelected ("Sound") + numberOfSelected ("LongSound")
			.count += 1
			.id [.count] = selected ()
		endif
	endfor
	if .count = 0
		@fail: "Select one or more Sounds or LongSounds."
	endif
	for .sound to .count
		@putSound: .id [.sound]
		@expect: "answer", string$ (.sound) + ".TextGrid"
		.answer$ [.sound] = expect.path$
	endfor
	@run
	.grids# = zero# (.count)
	for .sound to .count
		@freeGridName: .id [.sound], .suffix$, .avoidFiles
		.grids# [.sound] = Read from file: .answer$ [.sound]
		Rename: freeGridName.result$
	endfor
	@finish
	selectObject: .grids#
	# One sound stays selected with its TextGrid, ready for View & Edit.
	if .count = 1
		plusObject: .id [1]
	endif
endproc

# The sound's name, unless a TextGrid in the list has it: then NAME_SUFFIX, NAME_SUFFIX_2 and so on.
# With .avoidFiles, a TextGrid beside the sound's file counts too, since Save would offer to replace it.
procedure freeGridName: .sound, .suffix$, .avoidFiles
	selectObject: .sound
	.name$ = extractLine$ (selected$ (), " ")
	.attempt = 0
	if .avoidFiles
		.info$ = Info
		.file$ = extractLine$ (.info$, newline$ + "Associated file: ")
		if .file$ <> ""
			.attempt = fileReadable (replace_regex$ (.file$, "\.\w+$", "", 1) + ".TextGrid")
		endif
	endif
	repeat
		.result$ = .name$ + if .attempt then "_" + .suffix$ else "" fi
		.result$ = .result$ + if .attempt > 1 then "_" + string$ (.attempt) else "" fi
		.attempt += 1
		selectObject ()
		nocheck selectObject: "TextGrid " + .result$
	until numberOfSelected () = 0
endproc
