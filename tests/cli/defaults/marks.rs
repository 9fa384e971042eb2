//! No mark is lost, and one student or a second run does not spoil it for the class.
