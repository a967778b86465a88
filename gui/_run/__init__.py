"""The Run page, and the forms of a plan that an amendment uses too."""

from gui._run._checking import plan_of
from gui._run._draft import PlanDraft
from gui._run._page import RunPage
from gui._run._settings import CertificateTab, LimitsTab

__all__ = ["CertificateTab", "LimitsTab", "PlanDraft", "RunPage", "plan_of"]
