# For scripts: aligns the text in a tier of the selected TextGrid with the selected sound.

form Align (praatseg)
	comment The tier with your words or utterances, by name or number:
	sentence Text_tier 1
include parts/align_fields.praat
endform

include parts/aligning.praat

@beginAligning: "align"
@putSelectedSoundAndGrid
@put: "text_tier", text_tier$
@put: "tier", name_for_new_tiers$
@runAndEdit
