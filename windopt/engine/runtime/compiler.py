"""Makes Numba optimise each kernel once, as a whole.

Left alone, Numba optimises every function twice and turns it into machine code, and then does all
that again in each function that calls it. Most of a first run would be spent on machine code that
never runs. Here a function first becomes a *fragment*: LLVM code that is not optimised. Only when
Python calls a kernel are its fragments linked, optimised and turned into machine code.

This uses Numba's internals, which is why `pyproject.toml` caps its version.
"""

from collections.abc import Callable
from typing import Any

import llvmlite.binding as llvm
from numba.core import types
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.core.registry import CPUDispatcher
from numba.core.types.misc import unliteral

from windopt.engine.runtime.cache import enable_caching, one_process_at_a_time
from windopt.engine.runtime.references import by_reference
from windopt.engine.runtime.waiting import WAIT

Options = dict[str, Any]


class _Fragment(JITCodeLibrary):
    """The LLVM code of one function. It names the libraries that it needs, but holds none."""

    def add_llvm_module(self, module: Any) -> None:
        self._final_module.link_in(module)

    def finalize(self) -> None:
        self._finalized = True

    def with_all_it_needs(self, found: dict[Any, None]) -> dict[Any, None]:
        """Add this library to `found`, and all that it calls at any depth."""
        found[self] = None
        for library in self._linking_libraries:
            if not isinstance(library, _Fragment):
                found[library] = None
            elif library not in found:
                library.with_all_it_needs(found)
        return found

    def _get_module_for_linking(self) -> Any:
        return self._final_module


class _Program(JITCodeLibrary):
    """The machine code of one kernel, with everything that it calls."""

    entries: tuple[str, str]  # the names of the kernel, and of the wrapper that Python calls

    def add_llvm_module(self, module: Any) -> None:
        self._final_module.link_in(module)

    def _optimize_final_module(self) -> None:
        # LLVM may drop a function that is private to the module, and its unused arguments.
        for function in self._final_module.functions:
            if not function.is_declaration and function.name not in self.entries:
                function.linkage = llvm.Linkage.internal
        passes, builder = self._codegen._module_pass_manager()  # noqa: SLF001
        passes.run(self._final_module, builder)


class _FragmentCompiler(Compiler):
    def compile_extra(self, function: Callable[..., Any]) -> Any:
        state = self.state
        state.library = _Fragment(state.targetctx.codegen(), function.__qualname__)
        state.flags.no_compile = True
        compiled = super().compile_extra(function)
        WAIT.count_function()

        def entry_point(*_: Any) -> None:
            raise TypeError(f"Only a kernel can call {function.__name__}.")

        state.targetctx.insert_user_function(entry_point, compiled.fndesc, [state.library])
        return compiled._replace(entry_point=entry_point)


class FragmentDispatcher(CPUDispatcher):
    """A function that only kernels call."""

    def __init__(self, function: Callable[..., Any], options: Options) -> None:
        options = options | {"no_cpython_wrapper": True}
        super().__init__(function, targetoptions=options, pipeline_class=_FragmentCompiler)

    def add_overload(self, compiled: Any) -> None:
        """Keep a fragment, without offering it to Python."""
        self.overloads[tuple(compiled.signature.args)] = compiled

    def get_call_template(self, arguments: Any, keywords: Any) -> Any:
        """Left alone, Numba compiles a function anew for each constant that is passed to it."""
        return super().get_call_template(tuple(map(unliteral, arguments)), keywords)


class KernelDispatcher(CPUDispatcher):
    """A function that Python may call. Other kernels call its fragment."""

    def __init__(self, function: Callable[..., Any], options: Options) -> None:
        kernel = self

        class ProgramCompiler(Compiler):
            def compile_extra(self, _: Any) -> Any:
                return kernel.program(tuple(self.state.args), self.state.targetctx)

        super().__init__(function, targetoptions=options, pipeline_class=ProgramCompiler)
        self.fragment = FragmentDispatcher(function, options)
        self.cache_folder = enable_caching(self)

    def compile(self, signature: Any) -> Any:
        """Load the kernel from the cache, or else compile it."""
        with WAIT.waiting(), one_process_at_a_time(self.cache_folder, self.py_func.__name__):
            return super().compile(signature)

    def program(self, arguments: tuple[Any, ...], context: Any) -> Any:
        """Compile the kernel for some types of argument."""
        WAIT.begin_kernel(is_kept=self.cache_folder is not None)
        self.fragment.compile(arguments)
        return _with_machine_code(self.fragment.overloads[arguments], context)

    def typeof_pyval(self, value: Any) -> Any:
        """Return the type as which an argument is passed."""
        return by_reference(super().typeof_pyval(value))

    @property
    def _numba_type_(self) -> Any:
        return types.Dispatcher(self.fragment)


def _with_machine_code(compiled: Any, context: Any) -> Any:
    """Return a compiled fragment with machine code, and a wrapper through which Python calls it."""
    described = compiled.fndesc
    environment = compiled.environment
    program = _Program(context.codegen(), described.qualname)
    program.entries = described.llvm_func_name, described.llvm_cpython_wrapper_name
    program.enable_object_caching()
    for library in compiled.library.with_all_it_needs({}):
        program.add_linking_library(library)
    with context.push_code_library(program):
        context.create_cpython_wrapper(
            program, described, environment, compiled.call_helper, release_gil=True
        )
    entry_point = context.get_executable(program, described, environment)
    return compiled._replace(entry_point=entry_point, library=program, metadata={})
