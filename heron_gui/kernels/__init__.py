"""The packed problem and its compiled evaluation."""
