"""What the trainers share: cleaning, hiding facts, boosting, metrics and export."""
