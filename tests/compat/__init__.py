"""What a release wrote and offered, which later versions must still read and offer."""
