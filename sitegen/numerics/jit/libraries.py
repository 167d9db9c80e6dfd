"""What LLVM does with the code of a kernel and of its parts: only what makes it faster.

numba optimises each function as it comes in, and twice more once it is linked. Here it is tidied
as it comes in, and optimised once, within the entry from Python. That overrides private methods of
numba. Where it lacks them, they are never called, and compiling only takes longer.
"""

from typing import Any

from llvmlite import binding  # type: ignore[import-untyped]
from numba.core import codegen

_Library: Any = codegen.JITCodeLibrary
# Before 0.62, numba has another kind of pass manager, and keeps its own passes.
_HAS_PASSES = hasattr(codegen.JITCPUCodegen, "_pass_builder")


class _TidiedLibrary(_Library):  # type: ignore[misc]
    """Code whose variables are put in registers as it comes in, which makes it far shorter."""

    def _optimize_functions(self, module: Any) -> None:
        if not _HAS_PASSES:
            super()._optimize_functions(module)
            return
        module.data_layout = self._codegen._data_layout
        passes = binding.create_new_module_pass_manager()
        passes.add_sroa_pass()
        passes.add_simplify_cfg_pass()
        passes.add_instruction_combine_pass()
        passes.add_simplify_cfg_pass()
        passes.add_refprune_pass()
        passes.run(module, self._builder())

    def _builder(self) -> Any:
        # Unrolling, interleaving and the third level make far more code, which is no faster.
        tuning = binding.create_pipeline_tuning_options(speed_level=2)
        tuning.loop_vectorization = True
        tuning.slp_vectorization = tuning.loop_unrolling = tuning.loop_interleaving = False
        return binding.create_pass_builder(self._codegen._tm, tuning)


class EntryLibrary(_TidiedLibrary):
    """A kernel that Python calls, with all its parts."""

    def add_ir_module(self, module: Any) -> None:
        for function in module.functions:
            # It only unpacks Python's arguments, and takes no longer for being left as it is.
            if function.name.startswith("_ZN7cpython"):
                function.attributes.add("noinline")
                function.attributes.add("optnone")
        super().add_ir_module(module)

    def _optimize_final_module(self) -> None:
        if not _HAS_PASSES:
            super()._optimize_final_module()
            return
        builder = self._builder()
        passes = builder.getModulePassManager()
        passes.add_refprune_pass()
        passes.run(self._final_module, builder)


class PartLibrary(_TidiedLibrary):
    """Code that is only ever linked into other code."""

    def _optimize_final_module(self) -> None:
        self._linked = self._final_module.clone()
        for function in self._linked.functions:
            if not function.is_declaration and function.linkage.name == "external":
                function.linkage = "linkonce_odr"
        for function in self._final_module.functions:
            if not function.is_declaration:
                function.linkage = "available_externally"  # No machine code is made for these.

    def _get_module_for_linking(self) -> Any:
        self._ensure_finalized()
        return vars(self).get("_linked") or super()._get_module_for_linking()
