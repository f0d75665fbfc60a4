"""Results on their way out: code, spreadsheets, reports and saved analyses."""
