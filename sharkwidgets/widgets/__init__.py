"""The widgets and the parts they share. No statistics here."""
