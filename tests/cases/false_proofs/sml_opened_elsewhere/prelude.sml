open Tree
