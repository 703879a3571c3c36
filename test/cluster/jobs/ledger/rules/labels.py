import inflection


def label(number):
    return inflection.ordinalize(number)
