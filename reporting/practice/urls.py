from django.urls import include, path

from . import console, entries, supervising, views

# The console's scripts add these to the attempt's address, as they do to a case's.
attempt = [
    path("", entries.Details.as_view(part="case"), name="practice-case"),
    path("calls/1/", entries.Details.as_view(part="call"), name="practice-caller"),
    path("patients/1/", entries.Details.as_view(part="patient"), name="practice-patient"),
    path("answers/", entries.Answers.as_view(), name="practice-answers"),
    path("decisions/", entries.Decisions.as_view(), name="practice-decisions"),
    path("cards/", entries.Cards.as_view(), name="practice-cards"),
    path("notes/", entries.Notes.as_view(), name="practice-notes"),
    path("end/", entries.End.as_view(), name="practice-end"),
]
urlpatterns = [
    path("", views.calls, name="practice"),
    path("start/", views.start, name="practice-start"),
    path("mine/", views.mine, name="practice-mine"),
    path("<int:pk>/", console.page, name="practice-console"),
    path("<int:pk>/state/", console.state, name="practice-state"),
    path("<int:pk>/search/", console.search, name="practice-search"),
    path("<int:pk>/matches/", console.matches, name="practice-matches"),
    path("<int:pk>/reply/", console.reply, name="practice-reply"),
    path("<int:pk>/entries/", include(attempt)),
    path("<int:pk>/debrief/", views.debrief, name="practice-debrief"),
    path("progress/", supervising.overview, name="practice-progress"),
    path("progress/people/<int:pk>/", supervising.of_person, name="practice-person"),
    path("progress/calls/<str:call>/", supervising.of_call, name="practice-call"),
    path("assign/", supervising.assign, name="practice-assign"),
    path("assignments/<int:pk>/withdraw/", supervising.withdraw, name="practice-withdraw"),
    path("examples/", supervising.make, name="practice-make"),
    path("made/<int:pk>/retire/", supervising.retire, name="practice-retire"),
]
