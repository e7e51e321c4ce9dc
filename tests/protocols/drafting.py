"""Drafts for tests, made and published through the ordinary actions."""

from copy import deepcopy

from accounts.models import User
from protocols.actions import drafting, review
from protocols.editions import rulebook_in_force
from protocols.engine.drafts import part


def staff_of(centre, role):
    return User.objects.get(username=f"{centre.code}.{role}")


def entry(content, key):
    """The row, or the entry of a frame, that has this key."""
    for entries in content.values():
        for item in entries if isinstance(entries, list) else ():
            if isinstance(item, dict) and (found := item.get("key") == key and item):
                return found
            if isinstance(item, dict) and (found := entry(item, key)):
                return found
    return None


def changed(content, key, **fields):
    content = deepcopy(content)
    entry(content, key).update(fields)
    return content


def draft_of(user, number, key=None, **fields):
    """A draft of what is in force, with some fields of one entry, or of the whole, replaced."""
    content = part(rulebook_in_force(user.centre_id), number)
    content = changed(content, key, **fields) if key else content | fields
    return drafting.start_amendment(user, user.centre, {number: content}).drafts.get()


def pain_from(user, threshold):
    """In the manual, pain of 7 or more after a trauma is level 2, and of 5 or more level 3."""
    return draft_of(user, "033", "033.pain.very_strong", when={"pain": {"at_least": threshold}})


def approve(amendment, **options):
    review.submit(staff_of(amendment.centre, "protocol_editor"), amendment)
    director = staff_of(amendment.centre, "medical_director")
    return review.publish(director, amendment, "Agreed", **options)
