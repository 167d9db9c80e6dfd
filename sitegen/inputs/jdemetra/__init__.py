"""JDemetra+ workspaces: each holds many series, with their specifications."""

from sitegen.inputs.jdemetra.saved.files import is_workspace
from sitegen.inputs.jdemetra.workspaces import WorkspaceReader, Workspaces

__all__ = ["WorkspaceReader", "Workspaces", "is_workspace"]
