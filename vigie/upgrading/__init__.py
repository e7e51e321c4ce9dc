"""What lets two releases serve side by side. See docs/upgrading.md."""
