"""The calculation sheet in words: `content` says it once, and `text` and `page` set it."""
