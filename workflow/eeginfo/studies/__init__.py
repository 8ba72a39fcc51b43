"""The studies, each with its settings, plan, analysis, figures and report section."""
