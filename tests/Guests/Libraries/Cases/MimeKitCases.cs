using System.Text;
using MimeKit;

namespace Libraries;

public static class MimeKitCases
{
    public static string Write_and_parse()
    {
        var body = new BodyBuilder { TextBody = "Grüße" };
        body.Attachments.Add("é.bin", [1, 2, 3]);
        MailboxAddress[] people = [new("Zoë", "zoe@bücher.example")];
        var stream = new MemoryStream();
        new MimeMessage(people, people, "Café ☕", body.ToMessageBody()).WriteTo(stream);
        stream.Position = 0;
        var copy = MimeMessage.Load(stream);
        return Show(copy.Subject, copy.From.ToString(), copy.TextBody, copy.Attachments.Cast<MimePart>().Single().FileName);
    }

    public static string Older_character_sets()
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        var message = MimeMessage.Load(new MemoryStream("Subject: =?koi8-r?Q?=F0=D2=C9?=\nDate: 9 Mar 2024 14:05 EST\n\n"u8.ToArray()));
        return Show(message.Subject, message.Date);
    }
}
