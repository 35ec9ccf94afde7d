"""The Explain dock's content: how one amount was worked out, and why ERCOT's differs."""

from qse_shadow.gui.explain.panel import ExplainPanel
