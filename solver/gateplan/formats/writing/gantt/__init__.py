"""A plan as a Gantt chart: alone as SVG, or in one self-contained page with its figures."""

from gateplan.formats.writing.gantt.rendering import base_stylesheet, render_html, render_svg
from gateplan.formats.writing.gantt.wording import rate

__all__ = ["base_stylesheet", "rate", "render_html", "render_svg"]
