# praatseg: Praat runs this file at start-up to add the commands.

include parts/methods.praat

@soundCommands: "Sound"
@soundCommands: "LongSound"
Add action command: "TextGrid", 0, "", 0, "", 0, "Compare tiers (praatseg)...", "", 0, "menu_compare_tiers.praat"
Add action command: "TextGrid", 1, "", 0, "", 0, "Measure (praatseg)...", "", 0, "menu_measure.praat"

Add menu command: "Objects", "New", "praatseg", "", 0, ""
lastCommand$ = "praatseg"
@newCommand: "Align folder...", 1, "menu_align_folder.praat"
@newCommand: "Segment folder...", 1, "menu_segment_folder.praat"
@newCommand: "Review folder...", 1, "menu_review_folder.praat"
@newCommand: "Measure folder...", 1, "menu_measure_folder.praat"
@newCommand: "-- praatseg later --", 1, ""
@newCommand: "Write pronunciations...", 1, "write_pronunciations.praat"
@newCommand: "Align folder again...", 1, "align_folder_again.praat"
@newCommand: "Mark voice onsets...", 1, "vot_folder.praat"
@newCommand: "Cut folder...", 1, "cut_folder.praat"
@newCommand: "Convert folder...", 1, "convert_folder.praat"
@newCommand: "With all settings", 1, ""
@newCommand: "Align folder with all settings...", 2, "all_settings_align_folder.praat"
@newCommand: "Measure folder with all settings...", 2, "all_settings_measure_folder.praat"
@newCommand: "-- praatseg dashboard --", 1, ""
@newCommand: "Open dashboard", 1, "open_dashboard.praat"
@newCommand: "Stop dashboard", 1, "stop_dashboard.praat"
@newCommand: "praatseg help", 1, "help.praat"

Add menu command: "TextGridEditor", "Interval", "Align interval (praatseg)", "", 0, "editor_align.praat"
Add menu command: "TextGridEditor", "Interval", "Align interval as (praatseg)...", "", 0, "editor_align_as.praat"
Add menu command: "TextGridEditor", "Interval", "Segment selection (praatseg)", "", 0, "editor_segment.praat"
Add menu command: "TextGridEditor", "Interval", "Segment selection into (praatseg)...", "", 0, "editor_segment_into.praat"
Add menu command: "TextGridEditor", "Boundary", "Next doubtful boundary (praatseg)", "", 0, "editor_next_doubtful.praat"

procedure newCommand: .title$, .depth, .script$
	Add menu command: "Objects", "New", .title$, lastCommand$, .depth, .script$
	lastCommand$ = .title$
endproc

procedure soundCommands: .class$
	Add action command: .class$, 1, "", 0, "", 0, "Align text (praatseg)...", "", 0, "align_text.praat"
	Add action command: .class$, 0, "", 0, "", 0, "Segment (praatseg)...", "", 0, "menu_segment.praat"
	.previous$ = "All settings (praatseg) -"
	Add action command: .class$, 0, "", 0, "", 0, .previous$, "Segment (praatseg)...", 0, ""
	for .method to numberOfMethods
		.title$ = "Segment with " + methodName$ [.method] + "..."
		.script$ = "all_settings_" + methodName$ [.method] + ".praat"
		Add action command: .class$, 0, "", 0, "", 0, .title$, .previous$, 1, .script$
		.previous$ = .title$
	endfor
	Add action command: .class$, 1, "TextGrid", 1, "", 0, "Align (praatseg)...", "", 0, "menu_align.praat"
	Add action command: .class$, 1, "TextGrid", 1, "", 0, "Add tier (praatseg)...", "", 0, "menu_add_tier.praat"
	Add action command: .class$, 1, "TextGrid", 1, "", 0, "Measure (praatseg)...", "", 0, "menu_measure.praat"
endproc
