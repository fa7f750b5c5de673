# align.praat for any number of speakers, with the menu's further fields.

form Align (praatseg)
	comment Leave the tiers blank for every speaker's tier of words or utterances.
	sentence Text_tiers_(as_in_Ann,_Bob)
include parts/notation_field.praat
	infile Dictionary_(optional)
	infile Model_(optional)
	sentence Name_for_new_tiers_(optional)
	boolean Strength_tier_(for_reviewing) 1
	boolean Rough_times_(only_hints) 0
endform

include parts/aligning.praat

@beginAligning: "align_speakers"
@putSelectedSoundAndGrid
@put: "text_tiers", text_tiers$
@put: "tier", name_for_new_tiers$
@put: "rough_times", string$ (rough_times)
@runAndEdit
