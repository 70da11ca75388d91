"""The chapter on [sweep]."""
