// Numbers, texts and lists as text, and back. One function names the members of a type for both.
#pragma once

#include <iomanip>
#include <locale>
#include <sstream>

namespace flowfields::io {

template <bool IsWriting>
class Packing
{
public:
    explicit Packing(const std::string& packed = "") : text(packed)
    {
        text.exceptions(std::ios::failbit | std::ios::badbit);
        text.imbue(std::locale::classic());
        text.precision(17);
    }

    template <typename... Values>
    void operator()(Values&... values)
    {
        (transfer(values), ...);
    }

    /// Calls `visit` with each item.
    template <typename List, typename Visit>
    void list(List& items, const Visit& visit)
    {
        size_t size = items.size();
        transfer(size);
        items.resize(size);
        for (auto& item : items)
            visit(item);
    }

    std::stringstream text;

private:
    void transfer(std::string& value)
    {
        auto quoted = std::quoted(value);
        transfer(quoted);
    }

    template <typename Value>
    void transfer(Value& value)
    {
        if constexpr (IsWriting)
            text << ' ' << value;
        else
            text >> value;
    }
};

using Packer = Packing<true>;
using Unpacker = Packing<false>;

} // namespace flowfields::io
