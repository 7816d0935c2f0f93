"""A room in which a whole class samples together: the teacher's projector, and the students' phones."""
