# align_folder.praat for any number of speakers, with the fields that most users need.

form Align folder (praatseg)
include parts/text_source_fields.praat
endform

include parts/aligning.praat

@begin: "align_folder"
@putTextSource
@put: "strengths", "1"
@run
@finish
