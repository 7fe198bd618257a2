// C++ functions and classes as Python's. Arguments are positional.
#pragma once

#include "gil.hpp"
#include "values.hpp"

#include <functional>

namespace flowfields::io::python {

/// A function whose body gets the tuple of its `count` arguments. C++ exceptions become Python's.
Object newFunction(const char* name, size_t count, std::function<Object(const Object& arguments)> body);

/// The attribute in which an instance of a Class holds its value.
constexpr const char* kValueAttribute = "_value";

/// A reference that is not const takes an instance of a Class.
template <typename Parameter>
decltype(auto) argumentOf(const Object& object)
{
    using Value = std::decay_t<Parameter>;
    if constexpr (std::is_same_v<Parameter, Value&>)
        return contentOf<Value>(object.attribute(kValueAttribute));
    else
        return valueOf<Value>(object);
}

template <typename Result, typename... Parameters, size_t... Indices>
Object callWith(const std::function<Result(Parameters...)>& call, [[maybe_unused]] const Object& arguments,
                std::index_sequence<Indices...>)
{
    const auto run = [&] { return call(argumentOf<Parameters>(arguments.item(Py_ssize_t(Indices)))...); };
    if constexpr (std::is_void_v<Result>)
    {
        run();
        return Object::none();
    }
    else
        return objectOf(run());
}

template <typename Result, typename... Parameters>
Object functionOf(const char* name, const std::function<Result(Parameters...)>& call)
{
    return newFunction(name, sizeof...(Parameters), [call](const Object& arguments) {
        return callWith(call, arguments, std::index_sequence_for<Parameters...>());
    });
}

template <typename Call>
void define(const Object& module, const char* name, Call call)
{
    module.setAttribute(name, functionOf(name, std::function(call)));
}

/// A class whose instances each own a Value, constructed from these parameters.
template <typename Value, typename... Parameters>
class Class
{
public:
    Class(const Object& module, const char* name)
        : type(Object::import("types").attribute("new_class")(objectOf(std::string(name))))
    {
        type.setAttribute("__module__", module.attribute("__name__"));
        module.setAttribute(name, type);
        method("__init__", [](const Object& self, Parameters... arguments) {
            self.setAttribute(kValueAttribute, capsuleOf<Value>(arguments...));
        });
    }

    /// The first parameter of `call` is the instance.
    template <typename Call>
    Class& method(const char* name, Call call)
    {
        type.setAttribute(
            name,
            Object::import("functools").attribute("partialmethod")(functionOf(name, std::function(call))));
        return *this;
    }

    template <typename Result, typename... Others>
    Class& method(const char* name, Result (Value::*member)(Others...))
    {
        return method(name, std::function<Result(Value&, Others...)>(member));
    }

    template <typename Result, typename... Others>
    Class& method(const char* name, Result (Value::*member)(Others...) const)
    {
        return method(name, std::function<Result(Value&, Others...)>(member));
    }

private:
    Object type;
};

/// Sets Python's exception from the C++ one that is being handled.
void translateException() noexcept;

} // namespace flowfields::io::python
