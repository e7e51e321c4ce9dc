from reporting.paperwork.actions import forms


def add_document(user, case, text, patient=1, kind="bilan"):
    person = case.patients.get(number=patient)
    return forms.attach(user, person, kind, text, f"%PDF- {text} %%EOF".encode())
