"""The StudyApp, a page at a time."""
