"""Trees for programs: the public nodes, their JSON, and the trees that Lark would give."""
