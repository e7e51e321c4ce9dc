"""The routes for forms and documents."""

from dataclasses import asdict
from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.http import content_disposition_header
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import generics, negotiation, parsers, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.api.conventions import ConflictSerializer, RefusesUnknownFields, read
from accounts.requests import actor
from dispatch.actions.locking import check_meant
from dispatch.api.base import CaseView, optional_text, username, writes
from dispatch.models import Case

from . import access, merged, prefill, rules, scans
from .actions import documents, forms
from .models import Document, Form
from .rules.refusal import OBSTACLES
from .sheet import Sheet, content_of

PREFILLED = "Whether a form that this starts takes its first values from the case."


class DocumentSerializer(serializers.ModelSerializer[Document]):
    case = serializers.CharField(source="case.reference")
    patient = serializers.IntegerField(source="form.patient.number")
    kind = serializers.CharField()
    state = serializers.CharField(help_text="`pending`, `failed` or `ready`.")
    language = serializers.CharField(help_text="Blank for a scan, or an older paper in French.")
    replaced = serializers.BooleanField(default=False, help_text="It no longer stands.")
    url = serializers.SerializerMethodField()

    class Meta:
        model = Document
        fields = [
            "id", "case", "patient", "kind", "copy", "label", "version", "replaces",
            "state", "media_type", "sha256", "created_at", "url", "language", "replaced",
        ]  # fmt: skip

    def get_url(self, document: Document) -> str:
        return str(self.context["request"].build_absolute_uri(document.get_absolute_url()))


class FormSerializer(serializers.ModelSerializer[Form]):
    kind = serializers.CharField()
    signed_by = username()
    revision = serializers.IntegerField(source="case.revision")
    stamp = serializers.SerializerMethodField(help_text="Like `revision`, across merged cases.")
    content = serializers.SerializerMethodField(help_text="The values that apply, nested.")
    verdict = serializers.SerializerMethodField()

    class Meta:
        model = Form
        fields = [
            "kind", "version", "revision", "signed_at", "signed_by", "values", "content", "verdict",
            "received_at", "stamp",
        ]  # fmt: skip

    def get_stamp(self, form: Form) -> int:
        return merged.stamp(merged.going_on(form.patient).case)

    def get_content(self, form: Form) -> dict[str, Any]:
        return content_of(form)

    def get_verdict(self, form: Form) -> dict[str, Any]:
        return asdict(rules.judge(Sheet(form)))


class FillSerializer(RefusesUnknownFields):
    values = serializers.DictField(help_text="By field. Null clears one.")
    seen = serializers.DictField(required=False, help_text="The values that these replace.")
    prefilled = serializers.BooleanField(default=True, help_text=PREFILLED)


class SignSerializer(RefusesUnknownFields):
    signatures = serializers.DictField(
        required=False,
        help_text="For `patient`, `chief` and `witness`: strokes of [x, y], within 600 by 240.",
    )
    seen = serializers.DictField(required=False, help_text="All the values that the signer read.")
    obstacles = serializers.ListField(
        child=serializers.RegexField(rf"^({'|'.join(OBSTACLES)})\Z"),
        max_length=len(OBSTACLES),
        required=False,
        help_text="Obstacles to a refusal that the device found. They add to Vigie's own.",
    )


class CorrectionSerializer(RefusesUnknownFields):
    reason = optional_text()


class ScanSerializer(serializers.Serializer[Any]):
    file = serializers.FileField()
    label = serializers.CharField(max_length=100)  # type: ignore[assignment]
    prefilled = serializers.BooleanField(default=True, help_text=PREFILLED)


class DocumentFilter(serializers.Serializer[Any]):
    case = serializers.CharField(required=False)
    state = serializers.RegexField(r"^(pending|failed|ready)\Z", default="ready")


class FormView(CaseView):
    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        self.actor, self.kind = actor(request), kwargs["kind"]
        allowed = access.may_read if request.method in ("GET", "HEAD") else access.may_write
        access.require(allowed(self.actor, self.case, self.kind))
        self.patient = check_meant(get_object_or_404(self.case.patients, number=kwargs["number"]))


class FormDetail(FormView):
    @extend_schema(responses=FormSerializer)
    def get(self, request: Request, **kwargs: Any) -> Response:
        """The latest version of a patient's form, prefilled if nothing is saved yet."""
        return Response(FormSerializer(prefill.current(self.actor, self.patient, self.kind)).data)

    @writes(FillSerializer, FormSerializer)
    def patch(self, request: Request, **kwargs: Any) -> Response:
        form = forms.fill(self.actor, self.patient, self.kind, **read(FillSerializer, request))
        return Response(FormSerializer(form).data)


class Sign(FormView):
    @writes(SignSerializer, FormSerializer)
    def post(self, request: Request, **kwargs: Any) -> Response:
        """Sign a bilan, record a refusal, or issue an admission's papers."""
        form = forms.sign(self.actor, self.patient, self.kind, **read(SignSerializer, request))
        return Response(FormSerializer(form).data)


class Versions(FormView):
    @writes(CorrectionSerializer, FormSerializer, 201)
    def post(self, request: Request, **kwargs: Any) -> Response:
        """Start a new version of a signed form."""
        reason = read(CorrectionSerializer, request)["reason"]
        form = forms.correct(self.actor, self.patient, self.kind, reason)
        return Response(FormSerializer(form).data, 201)


class Scans(FormView):
    parser_classes = [parsers.MultiPartParser]

    @extend_schema(request=ScanSerializer, responses={201: DocumentSerializer})
    def post(self, request: Request, **kwargs: Any) -> Response:
        given = read(ScanSerializer, request)
        content = given.pop("file").read()
        scan = forms.attach(self.actor, self.patient, self.kind, content=content, **given)
        return Response(DocumentSerializer(scan, context={"request": request}).data, 201)


@extend_schema(parameters=[DocumentFilter])
class Documents(generics.ListAPIView[Document]):
    """Those that can be downloaded, unless another `state` is asked for."""

    serializer_class = DocumentSerializer
    queryset = Document.objects.none()

    def get_queryset(self) -> QuerySet[Document]:
        asked = DocumentFilter(data=self.request.query_params)
        asked.is_valid(raise_exception=True)
        found = access.visible_documents(actor(self.request))
        if reference := asked.validated_data.get("case"):
            case = Case.where(reference=reference.upper())
            found = found.filter(case__in=merged.cases_with_earlier(case) if case else [])
        return found.filter(state=asked.validated_data["state"])


class AnyAccept(negotiation.DefaultContentNegotiation):
    """A client that asks for `application/pdf` still gets its refusals in JSON."""

    def select_renderer(self, request: Request, renderers: Any, format_suffix: Any = None) -> Any:
        return renderers[0], renderers[0].media_type


class File(generics.GenericAPIView[Document]):
    content_negotiation_class = AnyAccept

    @extend_schema(
        responses={(200, *scans.FILE_TYPES): OpenApiTypes.BINARY, 409: ConflictSerializer}
    )
    def get(self, request: Request, pk: int) -> HttpResponse:
        """Each download is an event of the case."""
        user = actor(request)
        document = get_object_or_404(access.visible_documents(user), pk=pk)
        response = HttpResponse(documents.download(user, document), document.media_type)
        extension = scans.FILE_TYPES[document.media_type][0]
        name = f"{document.case}-{document.kind}-{document.copy}-{document.pk}.{extension}"
        response["Content-Disposition"] = content_disposition_header(True, name) or ""
        return response
