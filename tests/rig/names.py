"""File names that trip up shells, lists and patterns."""

import os

HARD_NAMES = [
    "plain.txt", "two words.txt", " leading space", "trailing space ", "-rf", "--help", "star*.txt",
    "what?.txt", "[set].txt", "{a,b}.txt", "back\\slash", "#hash", ";semicolon", "!bang", ".hidden",
    "a -> b", "it's \"quoted\"", "$(true)", "caf\u00e9", "cafe\u0301", "tab\there", "line\nbreak",
    os.fsdecode(b"latin\xe9"), "deep [er]/*/inner file",
]

# What those would match if they were taken for patterns, trimmed or split.
LOOKALIKES = [
    "starfish.txt", "whatX.txt", "s.txt", "a.txt", "backslash", "leading space", "trailing space",
    "line", "break", "a", "deep e/x/inner file", "deep [er]/y/inner file", "other/plain.txt",
    ".other", "other\nbreak",
]
