"""What the analysis of variance reports, one module to a section."""
