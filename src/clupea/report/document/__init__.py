"""advice.docx: a draft advisory report, for people to finish."""
