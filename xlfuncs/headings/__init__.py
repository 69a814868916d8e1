"""What a heading, a label or a remark says, in ten languages. No cell is read here."""
