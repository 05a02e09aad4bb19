"""What each problem shows and how it is edited, as plain data. Adapters import no Qt."""
