# TextGrid editor: goes to the next doubt, or else to the next boundary that its strength tier puts in doubt.

include parts/objects.praat
include parts/editor.praat
include parts/doubtful.praat

@selection
@begin: "next_doubtful"
@putObject: "grid", job.grid
@put: "selected_tier", string$ (selection.tier)
@put: "object", string$ (job.grid)
@put: "cursor", string$ (selection.start)
@runForAnswer
@goToAnswer: job.grid
@finish
if answer.cell$ [1, "time"] = ""
	@say: answer.cell$ [1, "status"]
endif
