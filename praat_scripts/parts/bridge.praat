# One job for Python: @begin, some @put, @run, and @finish or @fail. See praatseg/plugin/request.py.
# Everything travels in files, because Praat 6 hides a subprocess's output and exit code.

include parts/encoding.praat
include parts/info.praat

job.plugin$ = defaultDirectory$
job.worker$ = job.plugin$ + "/run_praatseg.praat"
job.reinstall$ = "In a terminal, run: praatseg plugin install"

procedure begin: .command$
	job.selection# = selected# ()
	job.numberOfObjects = 0
	job.borrowedObject = 0
	job.hasRun = 0
	job.request$ = ""
	job.id$ = string$ (randomInteger (1e11, 1e12 - 1))
	job.prefix$ = job.plugin$ + "/work/" + job.id$
	if windows and praatVersion < 6317
		@fail: "On Windows, Praat can start Python only from version 6.3.17. Install a newer Praat."
	elsif not fileReadable (job.plugin$ + "/parts/python.txt")
		@fail: "The plugin does not know where Python is. " + job.reinstall$
	endif
	runScript: job.worker$, "begin", job.id$, ""
	@put: "protocol", "2"
	@put: "command", .command$
endproc

procedure put: .key$, .value$
	@encode: .value$
	job.request$ = job.request$ + .key$ + " " + encode.result$ + newline$
endproc

procedure putObject: .key$, .object
	job.numberOfObjects += 1
	job.object [job.numberOfObjects] = .object
	@put: .key$, job.prefix$ + "-" + string$ (.object) + ".bin"
endproc

# Names a file for Python to write.
procedure expect: .key$, .name$
	.path$ = job.prefix$ + "-" + .name$
	@put: .key$, .path$
endproc

# Runs the job. job.error$ is blank if it succeeded.
procedure attempt
	selectObject ()
	for .object to job.numberOfObjects
		plusObject: job.object [.object]
	endfor
	runScript: job.worker$, "run", job.id$, job.request$
	job.hasRun = 1
	job.error$ = ""
	if not fileReadable (job.prefix$ + "-request.txt")
		job.error$ = "Cannot write in " + job.plugin$ + "/work. Check that the disk has room, and that the "
		... + "folder is not read-only."
	elsif not fileReadable (job.prefix$ + "-report.txt")
		job.error$ = "Python gave no answer: it is gone, has lost praatseg, or was stopped." + newline$
		... + job.reinstall$ + newline$ + "If that does not help, run: praatseg plugin check"
	else
		@say: readFile$ (job.prefix$ + "-report.txt")
		if fileReadable (job.prefix$ + "-error.txt")
			job.error$ = readFile$ (job.prefix$ + "-error.txt")
		endif
	endif
endproc

procedure run
	@attempt
	if job.error$ <> ""
		@fail: job.error$
	endif
endproc

# Reads a Table that Python wrote into .cell$ [row, column name], and leaves no object.
procedure answer: .path$
	.table = Read from file: .path$
	.rows = Get number of rows
	.columns = Get number of columns
	for .column to .columns
		.name$ = Get column label: .column
		for .row to .rows
			.cell$ [.row, .name$] = object$ [.table, .row, .column]
		endfor
	endfor
	removeObject: .table
endproc

procedure runForAnswer
	@expect: "answer", "answer.Table"
	@run
	@answer: expect.path$
endproc

procedure finish
	if job.hasRun
		nocheck runScript: job.worker$, "clean", job.id$, ""
	endif
	if job.borrowedObject
		removeObject: job.borrowedObject
	endif
	selectObject ()
	for .object to size (job.selection#)
		plusObject: job.selection# [.object]
	endfor
endproc

procedure fail: .message$
	@finish
	exitScript: "praatseg: ", .message$, newline$
endproc
