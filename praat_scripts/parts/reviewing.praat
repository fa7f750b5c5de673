# The loop of Review folder. Each speaker of a file has a turn, and counts as a file here.

include parts/objects.praat
include parts/doubtful.praat

stop = 1
skip = 2
jump = 3
saveAndNext = 4

@listFiles
checked = 0
button = 0
file = 1
while file <= numberOfFiles and button <> stop
	@openFile
	while isOpen
		beginPause: "Review folder (praatseg)"
			comment: string$ (file) + " of " + string$ (numberOfFiles) + ": " + name$ [file]
			comment: status$
			if warning$ <> ""
				comment: warning$
			endif
			comment: "Every button saves. Jump goes to the next place to check."
		button = endPause: "Stop", "Skip", "Jump", "Save and next", jump, stop
		@save
	endwhile
	file += not reopen
endwhile
nocheck runScript: job.worker$, "clean", reviewJob$, ""
if button = stop
	@say: string$ (checked) + " marked as checked. Review folder will go on from " + name$ [file - 1] + "."
else
	@say: string$ (checked) + " of " + string$ (numberOfFiles) + " marked as checked. "
	... + "For a table, choose Measure folder."
endif

procedure listFiles
	@begin: "review_list"
	@put: "folder", folder$
	@put: "review", review$
	@put: "checked_too", string$ (checked_files_too)
	@runForAnswer
	numberOfFiles = answer.rows
	for .file to numberOfFiles
		name$ [.file] = answer.cell$ [.file, "name"]
		sound$ [.file] = answer.cell$ [.file, "sound"]
		textgrid$ [.file] = answer.cell$ [.file, "textgrid"]
		tier$ [.file] = answer.cell$ [.file, "tier"]
		stale$ [.file] = answer.cell$ [.file, "stale"]
	endfor
	textgrid$ [numberOfFiles + 1] = ""
	tier$ [numberOfFiles + 1] = ""
	folder$ = answer.cell$ [1, "folder"]
	cursor = number (answer.cell$ [1, "cursor"])
	# Python keeps the TextGrid as it was opened, under this job's number.
	reviewJob$ = job.id$
	notice$ = ""
	@finish
endproc

procedure beginOnFile: .command$
	@begin: .command$
	@put: "opened", job.plugin$ + "/work/" + reviewJob$ + "-opened.TextGrid"
	@put: "textgrid", textgrid$ [file]
	@put: "tier", tier$ [file]
	@put: "folder", folder$
	@put: "cursor", string$ (cursor)
	@expect: "answer", "answer.Table"
endproc

# A file that cannot be opened is named, and passed over.
procedure openFile
	isOpen = 0
	reopen = 0
	@beginOnFile: "review_open"
	@put: "sound", sound$ [file]
	@put: "stale", stale$ [file]
	@attempt
	if job.error$ = ""
		@answer: expect.path$
		revision$ = answer.cell$ [1, "revision"]
		warning$ = answer.cell$ [1, "warning"]
		selectObject ()
		if answer.cell$ [1, "long"] = "1"
			nocheck nowarn Open long sound file: answer.cell$ [1, "sound"]
		endif
		if numberOfSelected () = 0
			nocheck nowarn Read from file: answer.cell$ [1, "sound"]
		endif
		if numberOfSelected ()
			sound = selected ()
			.name$ = extractLine$ (selected$ (), " ")
			grid = Read from file: job.plugin$ + "/work/" + reviewJob$ + "-opened.TextGrid"
			Rename: .name$
			isOpen = 1
		else
			job.error$ = sound$ [file] + ": Praat cannot open this sound. Review it in the dashboard."
		endif
	endif
	@finish
	if isOpen
		@showPlace
	else
		@say: job.error$
	endif
	cursor = undefined
endproc

procedure showPlace
	@editorInfo: grid
	if not editorInfo.isOpen
		selectObject: grid
		nocheck plusObject: sound
		if numberOfSelected () = 2
			View & Edit
		else
			View & Edit alone
		endif
	endif
	@goToAnswer: grid
	status$ = if notice$ <> "" then notice$ else answer.cell$ [1, "status"] fi
	notice$ = ""
endproc

# Saves the edits, and does what the button asks. While they cannot be saved, the objects stay.
procedure save
	selectObject ()
	nocheck selectObject: grid
	if numberOfSelected () = 0
		@say: name$ [file] + ": its TextGrid was removed from the list, so nothing more was saved."
		cursor = undefined
		@closeFile
	else
		@editorInfo: grid
		cursor = editorInfo.cursor
		@beginOnFile: "review_save"
		@putObject: "grid", grid
		@put: "revision", revision$
		@put: "check", string$ (button = saveAndNext)
		@put: "selected_tier", string$ (editorInfo.tier)
		@put: "object", string$ (grid)
		.resume = file + (button = skip or button = saveAndNext)
		@put: "resume", textgrid$ [.resume]
		@put: "resume_tier", tier$ [.resume]
		@attempt
		if job.error$ = ""
			@answer: expect.path$
			@finish
			@afterSaving
		elsif button = stop
			@fail: job.error$ + newline$ + "Your edits are NOT saved. They are in TextGrid "
			... + string$ (grid) + " in the list of objects: save it from there."
		else
			@finish
			@say: job.error$
			status$ = "NOT SAVED: see the Info window. Try again, or Stop."
		endif
	endif
endproc

procedure afterSaving
	revision$ = answer.cell$ [1, "revision"]
	.isChecked = button = saveAndNext and answer.cell$ [1, "checked"] = "1"
	checked += .isChecked
	reopen = answer.cell$ [1, "outdated"] = "1" and button <> stop and button <> skip and not .isChecked
	if reopen
		notice$ = "Changed elsewhere too, and opened again: see the Info window."
	else
		cursor = undefined
	endif
	if button = jump and not reopen
		@showPlace
	else
		@closeFile
	endif
endproc

procedure closeFile
	nocheck removeObject: grid
	nocheck removeObject: sound
	isOpen = 0
endproc
