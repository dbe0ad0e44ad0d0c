"""Where the controls lie in an editor of the default size, in points."""

SIZE = (1180, 760)
REMOVE_VOCAL = (930, 80)
MUTE_CENTER = (953, 484)
LOW_LATENCY = (290, 727)
MIX_KNOB = (1132, 617)
MIX_VALUE = (1132, 647)
CORNER = (1174, 754)
ZOOM = (1048, 24)
# The entries of its menu, by percent.
ZOOMS = {percent: (1060, 61 + 24 * row) for row, percent in enumerate((70, 80, 90, 100, 125, 150, 175, 200))}
SOURCE_WIDTH = (278, 652)
DUCKING_TAB = (133, 544)
# On that tab.
DUCK_DEPTH = (625, 615)
DUCK_SIDES = (683, 615)
# The drag that covers a knob's range.
KNOB_TRAVEL = 220

REMIX_SIZE = (900, 600)
REMIX_DRUMS_FADER = (406, 213)
REMIX_LOW_LATENCY = (595, 24)
