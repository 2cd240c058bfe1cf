using PhoneNumbers;

namespace Libraries;

public static class PhoneNumbersCases
{
    public static string Parse_and_format()
    {
        var numbers = PhoneNumberUtil.GetInstance();
        var number = numbers.Parse("(020) 7946 0123", "GB");
        return Show(numbers.Format(number, PhoneNumberFormat.INTERNATIONAL), numbers.GetNumberType(number));
    }
}
