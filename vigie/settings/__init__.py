"""What is the same at every centre. The rest is in `environment`."""

from importlib.util import find_spec
from pathlib import Path
from typing import Any

import django_stubs_ext

from .environment import *  # noqa: F403
from .environment import REDIS_URL
from .sign_in import *  # noqa: F403

django_stubs_ext.monkeypatch()
PACKAGE = Path(__file__).parent.parent

DEMO = False
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

INSTALLED_APPS = [
    "vigie",
    "reporting",
    "reporting.replay",
    "reporting.paperwork",
    "reporting.exchange",
    "reporting.oversight",
    "reporting.outcomes",
    "reporting.figures",
    "reporting.reviews",
    "reporting.practice",
    "dispatch",
    "places",
    "protocols",
    "accounts",
    "audit",
    "vigie.apps.AdminConfig",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.messages",
    "django.contrib.postgres",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "rest_framework",
    "knox",
    "drf_spectacular",
    "drf_spectacular_sidecar",
]
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "vigie.upgrading.static_sets.static_sets_middleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "vigie.content_policy.content_policy_middleware",
    "vigie.presence.SessionMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "accounts.requests.centre_middleware",
    "vigie.limits.limits_middleware",
    "audit.waiting.waiting_middleware",
    "vigie.busy.BusyMiddleware",
    "dispatch.access.log_middleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "vigie.presence.PresenceMiddleware",
    "django.contrib.auth.middleware.LoginRequiredMiddleware",
    "vigie.first_steps.FirstStepsMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
]
ROOT_URLCONF = "vigie.urls"
TEMPLATES: list[dict[str, Any]] = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "APP_DIRS": True,
        "OPTIONS": {
            "builtins": ["django.templatetags.i18n", "django.templatetags.static"],
            "context_processors": [
                "django.template.context_processors.request",
                "django.template.context_processors.i18n",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "vigie.views.site_context",
            ],
        },
    }
]

STATIC_URL = "/static/"
STORAGES = {
    "default": {"BACKEND": "django.core.files.storage.FileSystemStorage"},
    "staticfiles": {"BACKEND": "vigie.upgrading.static_sets.Storage"},
}
# Only Leaflet's own files are wanted from django-leaflet, whose app would look for GDAL.
_LEAFLET = find_spec("leaflet")
STATICFILES_DIRS = [Path(str(_LEAFLET and _LEAFLET.origin)).with_name("static")]
WHITENOISE_USE_FINDERS = True
DATA_UPLOAD_MAX_MEMORY_SIZE = 256 * 1024

CSRF_FAILURE_VIEW = "vigie.views.stale_form"

LANGUAGE_CODE = "en"
LANGUAGES = [("fr", "Français"), ("nl", "Nederlands"), ("en", "English")]
LOCALE_PATHS = [PACKAGE / "locale"]
LANGUAGE_COOKIE_AGE = 365 * 86_400
TIME_ZONE = "UTC"

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "accounts.api.authentication.TokenAuthentication",
        "accounts.api.authentication.SessionAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["accounts.api.authentication.SignedIn"],
    "DEFAULT_PARSER_CLASSES": ["accounts.api.conventions.JSONParser"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_PAGINATION_CLASS": "accounts.api.conventions.Pages",
    "DEFAULT_SCHEMA_CLASS": "drf_spectacular.openapi.AutoSchema",
    "DEFAULT_METADATA_CLASS": None,
    "EXCEPTION_HANDLER": "accounts.api.conventions.handle_exception",
}
REST_KNOX = {"TOKEN_TTL": None}
SPECTACULAR_SETTINGS = {
    "TITLE": "Vigie API",
    "VERSION": "1",
    "COMPONENT_SPLIT_REQUEST": True,
    # These two names were released before other models had a state and an outcome.
    "ENUM_NAME_OVERRIDES": {
        "StateEnum": "dispatch.models.Case.State",
        "OutcomeEnum": "dispatch.models.Case.Outcome",
        # It is the type of two fields with different names.
        "MarkEnum": "reporting.reviews.models.Mark",
    },
    "POSTPROCESSING_HOOKS": [
        "drf_spectacular.hooks.postprocess_schema_enums",
        "accounts.api.schema.add_refusals",
    ],
    "SERVE_INCLUDE_SCHEMA": False,
    "SWAGGER_UI_DIST": "SIDECAR",
    "SWAGGER_UI_FAVICON_HREF": "SIDECAR",
    "SWAGGER_UI_SETTINGS": {"deepLinking": True, "validatorUrl": None},
}

CELERY_BROKER_URL = REDIS_URL
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_TASK_IGNORE_RESULT = True
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
# In KiB. Typesetting a whole rulebook takes memory that only a new process gives back.
# Ordinary work must stay well under it, since a new process reads every open case again.
CELERY_WORKER_MAX_MEMORY_PER_CHILD = 180 * 1024
CELERY_DB_REUSE_MAX = 1000
CELERY_BEAT_SCHEDULER = "vigie.celery:Scheduler"
CELERY_BEAT_MAX_LOOP_INTERVAL = 2
_SECONDS_BETWEEN_PASSES = {
    "accounts.tasks.forget_expired": 3600,
    "audit.tasks.seal": 3,
    "audit.tasks.stamp": 20,
    "dispatch.tasks.sweep": 2,
    "dispatch.tasks.tend_positions": 5,
    "places.tasks.import_uploads": 2,
    "protocols.tasks.publish_due": 5,
    "reporting.exchange.tasks.deliver": 2,
    "reporting.exchange.tasks.forget_held": 3600,
    "reporting.figures.tasks.catch_up": 3,
    "reporting.oversight.tasks.purge": 60,
    "reporting.oversight.tasks.verify": 5,
    "reporting.paperwork.tasks.print_for_outages": 10,
    "reporting.paperwork.tasks.sweep": 2,
    "reporting.replay.tasks.advance": 2,
}
# A pass that waited is dropped: the next one finds the same work.
CELERY_BEAT_SCHEDULE = {
    task: {"task": task, "schedule": seconds, "options": {"expires": max(seconds, 4)}}
    for task, seconds in _SECONDS_BETWEEN_PASSES.items()
}
