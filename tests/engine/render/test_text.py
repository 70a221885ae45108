from kinema.engine.render.text import font_of


def test_letters_advance_by_whole_pixels_whatever_the_system_has_installed():
    """Raqm, which Pillow prefers where it finds FriBiDi, advances by fractions and joins "fi"."""
    font, words = font_of(17), "fifty waffles"
    advances = [font.getlength(letter) for letter in words]
    assert all(advance.is_integer() for advance in advances)
    assert font.getlength(words) == sum(advances)
