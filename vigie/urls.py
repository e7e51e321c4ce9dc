from django.contrib import admin
from django.contrib.auth.decorators import login_not_required
from django.urls import URLPattern, URLResolver, include, path
from django.views.decorators.cache import cache_page
from django.views.i18n import set_language
from drf_spectacular.views import SpectacularAPIView, SpectacularSwaggerSplitView

from reporting.paperwork.urls import api_routes as paperwork_api

from . import installing, views

api: list[URLPattern | URLResolver] = [
    path("", include("dispatch.api.urls")),
    path("", include("places.api")),
    path("", include("protocols.api")),
    path("", include("protocols.drafts_api")),
    path("", include("protocols.diagnoses.api")),
    path("", include("reporting.replay.api")),
    path("", include(paperwork_api)),
    path("", include("reporting.exchange.api")),
    path("", include("reporting.outcomes.api")),
    path("", include("reporting.reviews.api")),
    # Anyone may ask for it, and it takes a second to work out.
    path("schema/", cache_page(60)(SpectacularAPIView.as_view()), name="schema"),
    path(
        "docs/",
        SpectacularSwaggerSplitView.as_view(url_name="api:schema", template_name="api_docs.html"),
        name="docs",
    ),
]
urlpatterns = [
    # Routes are tried in order, and an answer should not wait for all the others.
    path("api/v1/", include((api, "api"))),
    path("", views.home, name="home"),
    path("manifest.webmanifest", installing.manifest, name="manifest"),
    path("service-worker.js", installing.service_worker, name="service-worker"),
    path("offline/", installing.offline, name="offline"),
    path("", include("vigie.monitoring.urls")),
    path("", include("accounts.urls")),
    path("language/", login_not_required(set_language), name="language"),
    path("", include("dispatch.urls")),
    path("", include("reporting.paperwork.urls")),
    path("", include("reporting.oversight.urls")),
    path("", include("reporting.outcomes.urls")),
    path("map/", include("places.urls")),
    path("protocols/", include("protocols.urls")),
    path("exchange/", include("reporting.exchange.urls")),
    path("reviews/", include("reporting.reviews.urls")),
    path("figures/", include("reporting.figures.urls")),
    path("practice/", include("reporting.practice.urls")),
    path("admin/", admin.site.urls),
]

handler400 = views.bad_request
handler403 = views.forbidden
handler404 = views.not_found
handler500 = views.server_error
