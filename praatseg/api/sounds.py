"""Opening a sound to show or play it."""

from praatseg.audio.io import open_sound, sound_info
from praatseg.audio.sound import RATE
from praatseg.audio.source import ChannelIfSeveral, Source

__all__ = ["RATE", "ChannelIfSeveral", "Source", "open_sound", "sound_info"]
