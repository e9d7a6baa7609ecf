"""What the stages hand each other: the columns of each table, findings and fits."""
