"""From files to rows (text, workbook), to named columns (header, columns), to movements and gates (reader)."""
