# menu_align_folder.praat with every setting.

form Align folder with all settings (praatseg)
include parts/text_source_fields.praat
	boolean Rough_times_(only_hints) 0
	infile Dictionary_(optional)
	infile Model_(optional)
	sentence Output_folder praatseg-out
	sentence Name_for_new_tiers_(optional)
	boolean Strength_tier_(for_reviewing) 1
endform

include parts/aligning.praat

@beginAligning: "align_folder"
@putTextSource
@put: "output", output_folder$
@put: "tier", name_for_new_tiers$
@put: "rough_times", string$ (rough_times)
@run
@finish
