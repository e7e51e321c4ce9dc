from django.urls import path

from .views import account, log, signing_in

urlpatterns = [
    path("sign-in/", signing_in.SignIn.as_view(), name="sign-in"),
    path("sign-in/code/", signing_in.second_step, name="sign-in-code"),
    path("sign-in/oidc/", signing_in.to_provider, name="oidc"),
    path("sign-in/oidc/return/", signing_in.from_provider, name="oidc-return"),
    path("sign-out/", signing_in.SignOut.as_view(), name="sign-out"),
    path("session/", signing_in.session, name="session"),
    path("account/", account.own, name="account"),
    path("account/second-factor/", account.add_second_factor, name="add-second-factor"),
    path("staff/<int:pk>/", account.staff_member, name="staff-member"),
    path("staff/log/", log.page, name="sign-in-log"),
]
