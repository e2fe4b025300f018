"""What each step takes, as types. They import no science, so that planning is quick."""
