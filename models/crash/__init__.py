"""Need for an ambulance after an automated crash report."""
