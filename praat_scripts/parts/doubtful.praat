# Showing a boundary or a stretch in the editor. Needs parts/objects.praat.

# Selects the tier and the times of Python's answer, zoomed in far enough to judge them.
procedure goToAnswer: .grid
	.tier = number (answer.cell$ [1, "tier"])
	.time = number (answer.cell$ [1, "time"])
	.end = number (answer.cell$ [1, "end"])
	selectObject: .grid
	.tiers = Get number of tiers
	@editorInfo: .grid
	.from = extractNumber (editorInfo.text$, newline$ + "Window start: ")
	.to = extractNumber (editorInfo.text$, newline$ + "Window end: ")
	.width = min (.to - .from, number (answer.cell$ [1, "view"]))
	if .time <> undefined
		.width = min (max (.width, 1.5 * (.end - .time)), object [.grid].xmax - object [.grid].xmin)
	endif
	editor: .grid
		for .step to (.tier - editorInfo.tier) mod .tiers
			Select next tier
		endfor
		if .time = undefined
			Select: editorInfo.cursor, editorInfo.end
		else
			Select: .time, .end
			.middle = (.time + .end) / 2
			.isOutOfView = .time < .from + 0.1 * .width or .end > .to - 0.1 * .width
			if .to - .from > .width + 1e-9 or .isOutOfView
				.from = max (object [.grid].xmin, min (.middle - .width / 2, object [.grid].xmax - .width))
				.to = .from + .width
			endif
		endif
		Zoom: .from, .to
	endeditor
endproc
